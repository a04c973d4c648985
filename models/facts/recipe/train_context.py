"""Trains the context model on what embed-ami.ts kept, and writes ../context.onnx.bin.

It is the mean of a few small networks. Each sees a sentence beside fading means of the sentences before it.
A first round leaves out the meetings that the adapters never saw. On those it learns how to weigh this model
against the second adapter's view of the sentence alone, which also calibrates the result. A second trains on all.
"""
import numpy as np
import torch
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import precision_recall_curve
from torch import nn
from torch.nn import functional as F

from examples import WORK, ami_meetings, ami_sentences, is_held_back
from export_adapters import Graph

KINDS = ["action", "decision"]
EMBEDDING, INPUTS, HIDDEN, KEPT = 384, 405, 32, 16
DECAYS = torch.tensor([[0.5], [0.8], [0.95], [0.99]])
MEMBERS, EPOCHS, RATE = 5, 16, 3e-3


def load():
    for meeting in ami_meetings():
        texts, labels = zip(*ami_sentences(meeting))
        inputs = torch.from_numpy(np.fromfile(WORK / f"ami/{meeting['id']}.f32", np.float32).reshape(-1, INPUTS))
        yield {"held_back": is_held_back(meeting), "texts": texts, "x": inputs, "y": torch.tensor(labels)[:, :len(KINDS)]}


def fading_means(values):
    """For each rate of decay, the mean of what came before each sentence, as one convolution."""
    steps, size = torch.arange(len(values)), 1 << (2 * len(values)).bit_length()
    kernels = (1 - DECAYS) * DECAYS ** (steps - 1) * (steps > 0)
    spectrum = torch.fft.rfft(values.T, size)[None] * torch.fft.rfft(kernels, size)[:, None]
    return torch.fft.irfft(spectrum, size)[..., :len(values)].flatten(0, 1).T


class Member(nn.Module):
    def __init__(self):
        super().__init__()
        self.sentence = nn.Linear(INPUTS, KEPT + HIDDEN)
        self.mix = nn.Linear(KEPT + HIDDEN + KEPT * len(DECAYS), HIDDEN)
        self.out = nn.Linear(HIDDEN, len(KINDS))
        nn.init.constant_(self.out.bias, -4)

    def forward(self, x):
        x = x * torch.cat([F.dropout(torch.ones(EMBEDDING), 0.3, self.training), torch.ones(INPUTS - EMBEDDING)])
        now = F.dropout(F.relu(self.sentence(x)), 0.2, self.training)
        return self.out(F.relu(self.mix(torch.cat([now, fading_means(now[:, :KEPT])], 1))))


def train(meetings, seed):
    torch.manual_seed(seed)
    member = Member()
    optimiser = torch.optim.AdamW(member.parameters(), RATE, weight_decay=0.3)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, RATE, total_steps=EPOCHS * len(meetings), pct_start=0.1)
    for _ in range(EPOCHS):
        for at in torch.randperm(len(meetings)):
            x, y = meetings[at]["x"], meetings[at]["y"]
            loss = F.binary_cross_entropy_with_logits(member(x), y, pos_weight=torch.tensor([8.0, 4.0]), reduction="none")
            # A meeting with no label of a kind is weak evidence that it had none.
            optimiser.zero_grad()
            ((loss * torch.where(y.sum(0) > 0, 1, 0.3)).sum() / 800).backward()
            optimiser.step()
            schedule.step()
    return member.eval().requires_grad_(False)


def calibrate(members, meetings):
    """A logistic regression for each kind. Prints the thresholds with the best F1, for SALIENT in the extractor."""
    alone = torch.load(WORK / "held-back-minutes.pt")
    texts = [text for meeting in meetings for text in meeting["texts"]]
    read = np.array([text in alone for text in texts])
    in_context = torch.cat([sum(member(meeting["x"]) for member in members) / len(members) for meeting in meetings])
    logits = np.stack([in_context.numpy()[read], [alone[text] for text in texts if text in alone]], -1)
    truth = torch.cat([meeting["y"] for meeting in meetings]).numpy()[read]
    fits = [LogisticRegression().fit(logits[:, at], truth[:, at]) for at in range(len(KINDS))]
    for at, kind in enumerate(KINDS):
        precision, recall, cuts = precision_recall_curve(truth[:, at], fits[at].predict_proba(logits[:, at])[:, 1])
        f1 = (2 * precision * recall / (precision + recall + 1e-9))[:-1]
        good = cuts[f1 >= 0.9 * f1.max()]
        print(f"{kind}: held-back F1 {f1.max():.3f}, and within a tenth of that from {good.min():.3f} to {good.max():.3f}")
    return torch.tensor([[*fit.coef_[0], fit.intercept_[0]] for fit in fits]).float().T


def export(members, mean, spread, slope, slope_alone, intercept):
    """One step: a sentence and the fading means in, probabilities and the new means out."""
    graph, logits, kept = Graph(), [], []
    x = graph.node("Div", graph.node("Sub", "sentence", graph.weight(mean)), graph.weight(spread))
    for at, member in enumerate(members):
        now = graph.node("Relu", graph.linear(x, member.sentence.weight, member.sentence.bias))
        past = graph.node("Flatten", graph.columns("state", at * KEPT, (at + 1) * KEPT), axis=0)
        mixed = graph.node("Relu", graph.linear(graph.node("Concat", now, past, axis=1), member.mix.weight, member.mix.bias))
        share = slope / len(members)
        logits.append(graph.linear(mixed, member.out.weight * share[:, None], member.out.bias * share))
        kept.append(graph.columns(now, 0, KEPT))
    alone = graph.node("Mul", "minutes", graph.weight(slope_alone))
    graph.node("Sigmoid", graph.node("Sum", *logits, alone, graph.weight(intercept)), out="salience")
    change = graph.node("Sub", graph.node("Concat", *kept, axis=1), "state")
    graph.node("Add", "state", graph.node("Mul", change, graph.weight(1 - DECAYS)), out="next_state")
    state = [len(DECAYS), KEPT * len(members)]
    inputs = {"sentence": [1, INPUTS], "minutes": [1, len(KINDS)], "state": state}
    graph.save("context.onnx.bin", inputs, {"salience": [1, len(KINDS)], "next_state": state})


def main():
    torch.set_flush_denormal(True)
    meetings = list(load())
    inputs = torch.cat([meeting["x"] for meeting in meetings])
    mean, spread = inputs.mean(0), inputs.std(0)
    spread[:EMBEDDING] *= 3
    spread = spread.clamp(min=0.15)
    for meeting in meetings:
        meeting["x"] = (meeting["x"] - mean) / spread
    seen = [meeting for meeting in meetings if not meeting["held_back"]]
    scaling = calibrate([train(seen, seed) for seed in range(3)], [meeting for meeting in meetings if meeting["held_back"]])
    export([train(meetings, seed) for seed in range(MEMBERS)], mean, spread, *scaling)


if __name__ == "__main__":
    main()
