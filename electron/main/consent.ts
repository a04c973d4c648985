import { existsSync } from 'node:fs';
import { repositoryOf } from '../../models/add/repository';
import { inCatalogue } from '../../models/catalogue';
import { commandSchemas } from '../contract/commands';
import { isLoopback, KEYED_SERVERS } from '../contract/keys';
import type { Settings } from '../contract/settings';
import { VOICES } from '../contract/voice';
import { serverOrigin } from '../keys/settings';

export interface Consent {
  message: string;
  detail: string;
}

const reading = (path: string): Consent => ({ message: 'Let Earmark read this model?', detail: path });

/** What the user must agree to, outside the page, before this command of the page's runs. */
export function consentsFor(name: string, params: unknown, settings: Settings): Consent[] {
  if (name === 'addModel') {
    const source = commandSchemas.addModel.safeParse(params).data?.source;
    return source === undefined || (repositoryOf(source) && !existsSync(source)) ? [] : [reading(source)];
  }
  const next = name === 'saveSettings' && commandSchemas.saveSettings.safeParse(params).data;
  if (!next) return [];
  const { model } = next.languageModel;
  const consents = model === settings.languageModel.model || inCatalogue(model) ? [] : [reading(model)];
  const voice = next.voice.id;
  if (voice !== settings.voice.id && !VOICES.some(({ id }) => id === voice)) consents.push(reading(voice));
  for (const server of KEYED_SERVERS) {
    const origin = serverOrigin(next, server);
    if (!origin || origin === serverOrigin(settings, server) || isLoopback(new URL(origin))) continue;
    const what = server === 'speech' ? 'audio' : 'transcripts';
    consents.push({
      message: `Let Earmark send your ${what} to ${new URL(origin).host}?`,
      detail: `While that server is in use, your meetings' ${what} will leave this computer${origin.startsWith('http:') ? ', with no encryption' : ''}.`,
    });
  }
  return consents;
}
