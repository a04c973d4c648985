/** A change to any of these puts the copy in the meeting's folder out of date. */
const COPY_TRIGGERS = ['segments', 'facts', 'typed_notes', 'notes', 'speaker_names', 'failed_spans', 'gaps']
  .flatMap((table) =>
    Object.entries({ INSERT: 'new', UPDATE: 'new', DELETE: 'old' }).map(
      ([change, row]) => `
  CREATE TRIGGER outdate_copy_on_${change.toLowerCase()}_${table} AFTER ${change} ON ${table} BEGIN
    UPDATE meetings SET is_copied = 0 WHERE id = ${row}.meeting AND is_copied;
  END;`,
    ),
  )
  .join('');

/** Step N takes the data from version N to N + 1. A released step is never changed: add another. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE meetings (
    id TEXT PRIMARY KEY,
    title TEXT NOT NULL,
    started_at TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    -- Null while the journals tell the length.
    duration_samples INTEGER,
    finished_at TEXT,
    -- 0 while lines or facts are still to be found. Recovery finishes such a meeting.
    is_whole INTEGER NOT NULL DEFAULT 0,
    -- 1 while meeting.json, in the meeting's folder, is up to date.
    is_copied INTEGER NOT NULL DEFAULT 0,
    -- Set while a deletion can still be undone.
    deleted_at TEXT
  ) STRICT;

  CREATE TABLE typed_notes (
    meeting TEXT PRIMARY KEY REFERENCES meetings ON DELETE CASCADE,
    text TEXT NOT NULL
  ) STRICT;

  CREATE TABLE channels (
    meeting TEXT NOT NULL REFERENCES meetings ON DELETE CASCADE,
    channel TEXT NOT NULL,
    transcribed_sample INTEGER NOT NULL,
    PRIMARY KEY (meeting, channel)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE segments (
    key INTEGER PRIMARY KEY,
    meeting TEXT NOT NULL REFERENCES meetings ON DELETE CASCADE,
    id TEXT NOT NULL,
    channel TEXT NOT NULL,
    speaker TEXT,
    start_sample INTEGER NOT NULL,
    end_sample INTEGER NOT NULL,
    text TEXT NOT NULL,
    model TEXT,
    language TEXT,
    edited INTEGER NOT NULL,
    UNIQUE (meeting, id)
  ) STRICT;

  CREATE TABLE words (
    segment INTEGER NOT NULL REFERENCES segments ON DELETE CASCADE,
    position INTEGER NOT NULL,
    text TEXT NOT NULL,
    start_sample INTEGER NOT NULL,
    end_sample INTEGER NOT NULL,
    PRIMARY KEY (segment, position)
  ) STRICT, WITHOUT ROWID;

  -- Triggers keep both search indexes, whoever writes a segment. Words arrive folded and cut by search_words().
  CREATE VIRTUAL TABLE line_words USING fts5(words, tokenize = ascii, prefix = 3, columnsize = 0);
  INSERT INTO line_words (line_words, rank) VALUES ('secure-delete', 1);

  CREATE TABLE unread_lines (
    segment INTEGER PRIMARY KEY REFERENCES segments ON DELETE CASCADE,
    meeting TEXT NOT NULL
  ) STRICT;
  CREATE INDEX unread_by_meeting ON unread_lines (meeting);

  CREATE TABLE meanings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    segment INTEGER NOT NULL REFERENCES segments ON DELETE CASCADE,
    position INTEGER NOT NULL,
    vector BLOB NOT NULL
  ) STRICT;
  CREATE INDEX meanings_by_segment ON meanings (segment);

  CREATE TRIGGER index_new_line AFTER INSERT ON segments BEGIN
    INSERT INTO line_words (rowid, words) VALUES (new.key, search_words(new.text));
    INSERT INTO unread_lines VALUES (new.key, new.meeting);
  END;
  CREATE TRIGGER index_changed_line AFTER UPDATE OF text ON segments BEGIN
    UPDATE line_words SET words = search_words(new.text) WHERE rowid = new.key;
    DELETE FROM meanings WHERE segment = new.key;
    INSERT OR IGNORE INTO unread_lines VALUES (new.key, new.meeting);
  END;
  CREATE TRIGGER unindex_line AFTER DELETE ON segments BEGIN
    DELETE FROM line_words WHERE rowid = old.key;
  END;

  -- The names that the user gave to speakers. They are tied to times, so they outlast a new transcript.
  CREATE TABLE speaker_names (
    meeting TEXT NOT NULL REFERENCES meetings ON DELETE CASCADE,
    channel TEXT NOT NULL,
    start_sample INTEGER NOT NULL,
    end_sample INTEGER NOT NULL,
    name TEXT NOT NULL,
    -- The same for all the lines that were named together.
    naming INTEGER NOT NULL,
    PRIMARY KEY (meeting, channel, start_sample)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE failed_spans (
    meeting TEXT NOT NULL REFERENCES meetings ON DELETE CASCADE,
    channel TEXT NOT NULL,
    start_sample INTEGER NOT NULL,
    end_sample INTEGER NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (meeting, channel, start_sample)
  ) STRICT, WITHOUT ROWID;

  -- Where audio is missing.
  CREATE TABLE gaps (
    meeting TEXT NOT NULL REFERENCES meetings ON DELETE CASCADE,
    start_sample INTEGER NOT NULL,
    end_sample INTEGER NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (meeting, start_sample, reason)
  ) STRICT, WITHOUT ROWID;

  -- A recording that is being imported, until all of it is in the journal.
  CREATE TABLE unread_files (
    meeting TEXT PRIMARY KEY REFERENCES meetings ON DELETE CASCADE,
    path TEXT NOT NULL,
    name TEXT NOT NULL,
    -- Its size and time, by which a changed file is told.
    stamp TEXT NOT NULL
  ) STRICT;

  CREATE TABLE facts (
    key INTEGER PRIMARY KEY,
    meeting TEXT NOT NULL REFERENCES meetings ON DELETE CASCADE,
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    status TEXT NOT NULL,
    supersedes TEXT,
    owner TEXT,
    due TEXT,
    amount REAL,
    unit TEXT,
    confidence REAL NOT NULL,
    source TEXT NOT NULL,
    edited INTEGER NOT NULL,
    UNIQUE (meeting, id)
  ) STRICT;

  -- "segment" is no foreign key: facts outlive their segments when a meeting is transcribed again.
  CREATE TABLE evidence (
    fact INTEGER NOT NULL REFERENCES facts ON DELETE CASCADE,
    position INTEGER NOT NULL,
    segment TEXT NOT NULL,
    quote TEXT NOT NULL,
    -- The middle of the segment, by which the quote is found in a new transcript.
    sample INTEGER NOT NULL,
    PRIMARY KEY (fact, position)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX evidence_by_segment ON evidence (segment);

  -- Only a language model's notes are kept. Others are assembled from the facts when asked for.
  CREATE TABLE notes (
    meeting TEXT PRIMARY KEY REFERENCES meetings ON DELETE CASCADE,
    json TEXT NOT NULL
  ) STRICT;

  CREATE TRIGGER outdate_copy AFTER UPDATE OF title, is_whole ON meetings BEGIN
    UPDATE meetings SET is_copied = 0 WHERE id = new.id;
  END;
  ${COPY_TRIGGERS}
  `,
];
