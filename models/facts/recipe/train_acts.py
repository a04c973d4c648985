"""Trains the adapters and the act head. Each run does one epoch and saves; run it until it prints "done"."""
import random
import shutil

import torch
from torch.nn import functional as F

from encoder import Encoder, resume, train_epoch
from examples import (DIALOGUE_ACTS, LETTERS, WORK, allowed_letters, ami_meetings, ami_sample, as_spoken,
                      filled_frames, held_back_split, is_held_back, written)

# (epochs, peak learning rate, copies of remarks.txt). The gentler second round adds the remarks.
ROUNDS = [(7, 3e-3, 0), (2, 1.2e-3, 2)]
EPOCHS = [(step, *round_) for round_ in ROUNDS for step in range(round_[0])]
BATCH = 32
AMI_WEIGHT = 0.3


def epoch_batches(epoch, sentences, model):
    rng = random.Random(epoch)
    turns = [turn for meeting in ami_meetings() if not is_held_back(meeting) for turn in meeting["turns"]]
    rows = [(as_spoken(rng, text, letter), letter, -100) for text, letter in sentences + list(filled_frames(rng, 1000))]
    rows += [(turn["text"], allowed_letters(turn), DIALOGUE_ACTS.index(turn["act"] if turn["act"] in DIALOGUE_ACTS else "oth"))
             for turn in ami_sample(rng, turns, 700)]
    # Sentences of about one length share a batch, so that little of it is padding.
    rows.sort(key=lambda row: len(model.tokenizer.tokenize(row[0])) + rng.uniform(0, 4))
    batches = [rows[at:at + BATCH] for at in range(0, len(rows), BATCH)]
    rng.shuffle(batches)
    return batches


def loss_of(model, batch):
    texts, letters, dialogue_acts = zip(*batch)
    pooled, dialogue_acts = model(list(texts)), torch.tensor(dialogue_acts)
    scores = F.log_softmax(model.act(F.dropout(pooled, 0.1)), -1)
    allowed = torch.tensor([[letter in some for letter in LETTERS] for some in letters])
    loss = -0.95 * scores.masked_fill(~allowed, -1e9).logsumexp(-1) - 0.05 * scores.mean(-1)
    loss = loss + F.cross_entropy(model.dialogue_act(pooled), dialogue_acts, reduction="none")
    return (loss * torch.where(dialogue_acts < 0, 1.0, AMI_WEIGHT)).mean()


def calibrate(model, held_back):
    """The temperature under which the held-back sentences are likeliest, and the accuracy on them."""
    with torch.no_grad():
        logits = model.act(model.eval()([text for text, _ in held_back]))
    truth = torch.tensor([LETTERS.index(letter) for _, letter in held_back])
    temperature = min((step / 20 for step in range(10, 50)), key=lambda t: F.cross_entropy(logits / t, truth))
    return temperature, (logits.argmax(-1) == truth).float().mean().item()


def main():
    WORK.mkdir(exist_ok=True)
    torch.manual_seed(0)
    model = Encoder()
    optimiser, epoch = resume(model, WORK / "acts.pt")
    if epoch == len(EPOCHS):
        return print("done")
    torch.manual_seed(epoch)
    sentences, held_back = held_back_split()
    done, length, rate, remarks = EPOCHS[epoch]
    batches = epoch_batches(epoch, sentences + written("remarks") * remarks, model)
    train_epoch(model, optimiser, batches, loss_of, rate, done, length)
    temperature, accuracy = calibrate(model, held_back)
    torch.save({"weights": model.trained(), "optimiser": optimiser.state_dict(), "epochs": epoch + 1,
                "temperature": temperature}, WORK / "acts.pt")
    if epoch + 1 == ROUNDS[0][0]:
        shutil.copy(WORK / "acts.pt", WORK / "acts-first-round.pt")
    print(f"epoch {epoch + 1}: held-back accuracy {accuracy:.3f}, temperature {temperature}")


if __name__ == "__main__":
    main()
