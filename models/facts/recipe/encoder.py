"""MiniLM with low-rank adapters (Hu et al. 2021) and a head for a sentence's act."""
import torch
from torch import nn
from transformers import AutoModel, AutoTokenizer

from examples import DIALOGUE_ACTS, LETTERS

BASE = "sentence-transformers/all-MiniLM-L6-v2"
ADAPTED = ["attention.self.query", "attention.self.value", "attention.output.dense", "intermediate.dense", "output.dense"]
RANK = 8
SCALE = 2
MAX_TOKENS = 64


class Adapted(nn.Module):
    def __init__(self, frozen):
        super().__init__()
        self.frozen = frozen
        self.down = nn.Linear(frozen.in_features, RANK, bias=False)
        self.up = nn.Linear(RANK, frozen.out_features, bias=False)
        nn.init.zeros_(self.up.weight)

    def forward(self, x):
        return self.frozen(x) + self.up(self.down(x) * SCALE)


class Encoder(nn.Module):
    def __init__(self):
        super().__init__()
        self.tokenizer = AutoTokenizer.from_pretrained(BASE)
        self.bert = AutoModel.from_pretrained(BASE, add_pooling_layer=False, attention_probs_dropout_prob=0.0,
                                              hidden_dropout_prob=0.05).requires_grad_(False)
        for layer in self.bert.encoder.layer:
            for name in ADAPTED:
                layer.set_submodule(name, Adapted(layer.get_submodule(name)))
        self.act = nn.Linear(384, len(LETTERS))
        self.dialogue_act = nn.Linear(384, len(DIALOGUE_ACTS))

    def forward(self, texts):
        batch = self.tokenizer(texts, padding=True, truncation=True, max_length=MAX_TOKENS, return_tensors="pt")
        with torch.autocast("cpu", torch.bfloat16):
            states = self.bert(**batch).last_hidden_state
        mask = batch["attention_mask"].unsqueeze(-1)
        return (states.float() * mask).sum(1) / mask.sum(1)

    def trained(self):
        return {name: weight for name, weight in self.named_parameters() if weight.requires_grad}


def resume(model, path):
    """The optimiser, and how many epochs are done."""
    optimiser = torch.optim.AdamW(model.trained().values(), weight_decay=0.05)
    if not path.exists():
        return optimiser, 0
    saved = torch.load(path)
    model.load_state_dict(saved["weights"], strict=False)
    optimiser.load_state_dict(saved["optimiser"])
    return optimiser, saved["epochs"]


def train_epoch(model, optimiser, batches, loss_of, rate, done, length):
    """Epoch `done` of a round of `length`, over which the learning rate warms up to `rate` and falls again."""
    model.train()
    for step, batch in enumerate(batches):
        progress = (done + (step + 1) / len(batches)) / length
        optimiser.param_groups[0]["lr"] = rate * min(progress / 0.05, 1.02 - progress)
        optimiser.zero_grad()
        loss_of(model, batch).backward()
        nn.utils.clip_grad_norm_(model.trained().values(), 1.0)
        optimiser.step()
