"""Reads [references, hypotheses] as JSON, and prints the word error rate after Whisper's English normaliser."""

import json
import sys

import jiwer
from whisper_normalizer.english import EnglishTextNormalizer

normalise = EnglishTextNormalizer()
references, hypotheses = ([normalise(text) for text in texts] for texts in json.load(sys.stdin))
print(100 * jiwer.wer(references, hypotheses))
