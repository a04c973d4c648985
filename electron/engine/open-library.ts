import { createAnswers } from '../answer/service';
import { createFactsService, type FactsServiceOptions } from '../facts/service';
import { createSearchService } from '../search/service';
import type { Library } from './context';

/** Starts the services over a store. No worker runs until one is needed. */
export function openLibrary(options: FactsServiceOptions): Library {
  const { store } = options;
  const facts = createFactsService(options);
  const search = createSearchService(store.database, (texts) => facts.embed(texts));
  return {
    store,
    facts,
    search,
    answers: createAnswers({ store, facts, search }),
    close() {
      search.close();
      facts.close();
      store.close();
    },
  };
}
