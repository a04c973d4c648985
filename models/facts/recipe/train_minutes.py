"""Trains a second adapter, from the first one's first round, to tell whether AMI's summaries cite a sentence.

Each run does one epoch and saves. The last also scores the held-back meetings, for train_context.py.
"""
import random

import torch
from torch import nn
from torch.nn import functional as F

from encoder import Encoder, resume, train_epoch
from examples import WORK, ami_meetings, ami_sentences, is_held_back

EPOCHS, BATCH, RATE = 3, 32, 1.5e-3
UNCITED_AN_EPOCH = 3600
# As in ../context.ts: shorter sentences are not read.
MIN_WORDS = 3


def loss_of(model, batch):
    texts, labels = zip(*batch)
    logits = model.minutes(F.dropout(model(list(texts)), 0.1))
    return F.binary_cross_entropy_with_logits(logits, torch.tensor(labels), weight=torch.tensor([1, 1, 0.3]))


def long_enough(meetings):
    return [row for meeting in meetings for row in ami_sentences(meeting) if len(row[0].split()) >= MIN_WORDS]


def epoch_batches(epoch, rows):
    rng = random.Random(epoch)
    uncited = [row for row in rows if not any(row[1][:2])]
    random.Random(0).shuffle(uncited)
    rows = [row for row in rows if any(row[1][:2])] + uncited[epoch * UNCITED_AN_EPOCH:][:UNCITED_AN_EPOCH]
    rows.sort(key=lambda row: len(row[0]) + rng.uniform(0, 15))
    batches = [rows[at:at + BATCH] for at in range(0, len(rows), BATCH)]
    rng.shuffle(batches)
    return batches


def main():
    model = Encoder()
    model.load_state_dict(torch.load(WORK / "acts-first-round.pt")["weights"], strict=False)
    torch.manual_seed(0)
    model.minutes = nn.Linear(384, 3)
    nn.init.constant_(model.minutes.bias, -2)
    optimiser, epoch = resume(model, WORK / "minutes.pt")
    meetings = ami_meetings()
    if epoch < EPOCHS:
        torch.manual_seed(epoch)
        batches = epoch_batches(epoch, long_enough(meeting for meeting in meetings if not is_held_back(meeting)))
        train_epoch(model, optimiser, batches, loss_of, RATE, epoch, EPOCHS)
        torch.save({"weights": model.trained(), "optimiser": optimiser.state_dict(), "epochs": epoch + 1}, WORK / "minutes.pt")
    if epoch + 1 >= EPOCHS:
        texts = sorted({text for text, _ in long_enough(filter(is_held_back, meetings))}, key=len)
        with torch.no_grad():
            logits = torch.cat([model.minutes(model.eval()(texts[at:at + 64])) for at in range(0, len(texts), 64)])
        torch.save(dict(zip(texts, logits[:, :2].tolist())), WORK / "held-back-minutes.pt")


if __name__ == "__main__":
    main()
