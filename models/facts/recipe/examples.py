"""The training sentences: model-written meetings, filled frames, and AMI turns with what their labels allow."""
import json
import os
import random
import re
from pathlib import Path

HERE = Path(__file__).parent
CORPUS = Path(os.environ.get("EARMARK_CORPUS", HERE / "../../../../shared/corpus"))
WORK = Path(os.environ.get("EARMARK_RECIPE_WORK", HERE / "work"))

# In the order of ACTS in ../acts.ts.
LETTERS = "nardpqktfsyxucwj"
DIALOGUE_ACTS = "inf ass sug off el.inf el.ass el.sug el.und und bck stl fra be.pos be.neg oth".split()

OPENERS = ["Okay,", "Okay, so", "So", "So,", "Um,", "Uh, so", "Right,", "And", "Well,", "Alright,", "Also,", "Oh, and",
           "Yeah, so", "Anyway,", "Good,", "Look,", "I mean,", "One more thing,", "By the way,", "Just so you know,"]
TAILS = [", okay?", ", I think.", ", by the way.", ", everyone.", ", you know.", ", if that's alright.", ", then."]
SPOKEN = [("going to", "gonna"), ("I'll", "I will"), ("We'll", "We will"), ("we'll", "we will"), ("We're", "We are"),
          ("We've", "We have"), ("need to", "have to"), ("I'm", "I am"), ("Let's", "Let us"), (" percent", "%")]


def sections(path):
    found = {}
    for line in path.read_text().splitlines():
        if line.startswith("## "):
            lines = found.setdefault(line[3:], [])
        elif line and not line.startswith("#"):
            lines.append(line)
    return found


def written(*names):
    """(text, letter) for each sentence in these files."""
    return [(line[2:], line[0]) for name in names for lines in sections(HERE / f"data/{name}.txt").values() for line in lines]


def filled_frames(rng, count):
    parts = sections(HERE / "data/frames.txt")
    frames = parts.pop("frames")
    fillers = {name: " | ".join(lines).split(" | ") for name, lines in parts.items()}
    fillers["when"] = fillers["deadline"] + [""] * len(fillers["deadline"])
    for frame in rng.choices(frames, k=count):
        text = re.sub(r"\{(\w+)\}", lambda slot: rng.choice(fillers[slot[1]]), frame[2:])
        yield re.sub(r" +([.?,])", r"\1", text), frame[0]


def as_spoken(rng, text, letter):
    """Adds what speech and its transcription add: openers, hesitation, repeats and lost punctuation."""
    for plain, spoken in SPOKEN:
        if rng.random() < 0.15:
            text = text.replace(plain, spoken)
    words = text.split()
    if len(words) > 3:
        if rng.random() < 0.12:
            words.insert(rng.randrange(1, len(words)), rng.choice(["um,", "uh,", "uh", "like,", "you know,"]))
        if rng.random() < 0.05:
            at = rng.randrange(3)
            words.insert(at, words[at])
        if len(words) > 6 and rng.random() < 0.15:
            words[rng.randrange(3, len(words) - 1)] = "[MASK]"
        if letter not in "yxuj" and rng.random() < 0.3:
            words.insert(0, rng.choice(OPENERS))
    text = " ".join(words)
    if len(words) > 4 and text.endswith(".") and rng.random() < 0.05:
        text = text[:-1] + rng.choice(TAILS)
    if rng.random() < 0.2:
        text = text.replace(",", "")
    if rng.random() < 0.15:
        text = text.rstrip(".?!") + rng.choice(["", "", ".", ","])
    return text


def ami_meetings():
    return [json.loads(path.read_text()) for path in sorted((CORPUS / "facts/ami-train").glob("*.json"))]


def ami_sentences(meeting):
    """(text, [action, decision, problem]) for each sentence, as embed-ami.ts cut and tidied them."""
    sentences = json.loads((WORK / f"ami/{meeting['id']}.json").read_text())
    return [(s["text"], [float(kind in meeting["turns"][s["turn"]]["labels"]) for kind in ("action", "decision", "problem")])
            for s in sentences]


def is_held_back(meeting):
    """A quarter of AMI's training series is kept from the encoder, to calibrate the context model on."""
    return int(meeting["id"][2:6]) % 4 == 1


def allowed_letters(turn):
    """AMI's dialogue acts narrow a turn's act down without naming it."""
    return {"sug": "npdar", "off": "na", "el.inf": "nkq", "el.ass": "npk", "el.sug": "nkpr", "ass": "nyxu", "bck": "ny",
            "inf": "nsftyxuwc"}.get(turn["act"], "nyx")


def ami_sample(rng, turns, count):
    """Favours turns that sound like a commitment. Turns linked to a summary are left for the context model."""
    tempting = re.compile(r"\b(will|'ll|gonna|going to|let's|have to|need to|can you|decid\w+|know)\b", re.I)
    turns = [turn for turn in turns if not turn["labels"]]
    weights = [2 if tempting.search(turn["text"]) else 0.25 if len(turn["text"]) < 15 else 1 for turn in turns]
    return rng.choices(turns, weights, k=count)


def held_back_split():
    """A twentieth of the written sentences is kept out of training, to calibrate on."""
    examples = written("contrasts", "meetings-life", "meetings-more", "meetings-work")
    random.Random(0).shuffle(examples)
    return examples[len(examples) // 20:], examples[:len(examples) // 20]
