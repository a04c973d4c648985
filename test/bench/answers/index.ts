// npm run eval:answers -- [corpus] [tuning] [held-out] [unread] [ami] [--errors] [--all]
import { startLibrary } from '../../support/library';
import { corpusMeetings, readQuizzes, takeQuizzes } from './score';

async function main() {
  const args = process.argv.slice(2);
  const named = args.filter((arg) => !arg.startsWith('--'));
  const library = startLibrary();
  for (const name of named.length > 0 ? named : ['corpus', 'tuning', 'held-out', 'unread', 'ami']) {
    const quizzes = name === 'corpus' ? corpusMeetings('everyday') : readQuizzes(`${name}.txt`);
    const results = await takeQuizzes(library, quizzes);
    for (const { meeting, question, answer, given, right } of results) {
      if (args.includes('--all') || (args.includes('--errors') && !right))
        console.log(`${right ? ' ' : '✗'} ${meeting}: ${question} [${answer ?? '-'}] ${given.answer}`);
    }
    const share = (some: typeof results) => `${some.filter(({ right }) => right).length}/${some.length}`;
    const unanswerable = results.filter(({ answer }) => answer === null);
    const answerable = results.filter(({ answer }) => answer !== null);
    console.log(
      `${name}: ${share(results)}, answerable ${share(answerable)}, unanswerable ${share(unanswerable)}`,
    );
  }
  library.close();
}

void main();
