"""The two networks. Both take bytes as `exgen.scan.ink` makes them, and give logits."""

import torch
from torch import nn

from exgen.scan.ink import NUMBER_HEIGHT, TICK_SIDE
from exgen.scan.reading import TICK_STATES
from exgen.scan.spelling import ALPHABET


def _layer(before, after, kernel=3, stride=1, padding=1, dilation=1):
    convolution = nn.Conv2d(before, after, kernel, stride, padding, dilation, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(after), nn.ReLU(inplace=True))


class Numbers(nn.Module):
    """For every fourth column, a symbol of the line (or numerator) and one of the denominator.

    A third output says whether the whole is spoiled: crossed out, overwritten, or two numbers.
    """

    def __init__(self, depth=192):
        super().__init__()
        self.columns = nn.Sequential(
            _layer(2, 32, 4, 2),
            _layer(32, 64, 3, 2),
            _layer(64, 64),
            _layer(64, 96, 3, (2, 1)),
            _layer(96, 96),
            _layer(96, depth, (NUMBER_HEIGHT // 8, 1), padding=0),
        )
        self.near = nn.ModuleList(_layer(depth, depth, (1, 3), 1, (0, step), (1, step)) for step in (1, 2))
        self.whole = nn.Linear(depth, depth)
        self.symbols = nn.Conv2d(depth, 2 * len(ALPHABET), 1)
        self.spoiled = nn.Linear(depth, 1)

    def forward(self, planes):
        x = self.columns(planes / 255)
        x = x + self.near[0](x)
        x = x + self.near[1](x + self.whole(x.amax((2, 3)))[:, :, None, None])
        above, below = self.symbols(x)[:, :, 0].transpose(1, 2).split(len(ALPHABET), dim=2)
        return above, below, self.spoiled(x.amax((2, 3)))[:, 0]

    def loss(self, planes, labels):
        above, below, spoiled = (output.float() for output in self(planes))
        is_spoiled = torch.tensor([label is None for label in labels])
        total = nn.functional.binary_cross_entropy_with_logits(spoiled, is_spoiled.float(), reduction="sum")
        for row, logits in enumerate((above, below)):
            texts = [label[row] for label in labels if label is not None]
            if not texts:
                break
            total = total + nn.functional.ctc_loss(
                logits[~is_spoiled].log_softmax(2).transpose(0, 1),
                torch.tensor([ALPHABET.index(symbol) for symbol in "".join(texts)], dtype=torch.long),
                [logits.shape[1]] * len(texts),
                [len(text) for text in texts],
                reduction="sum",
                zero_infinity=True,
            )
        return total / len(labels)


class Ticks(nn.Module):
    """Which of `TICK_STATES` a square is in."""

    def __init__(self):
        super().__init__()
        self.layers = nn.Sequential(
            _layer(1, 16, 4, 2),
            _layer(16, 32, 3, 2),
            _layer(32, 32),
            _layer(32, 48, 3, 2),
            _layer(48, 64, TICK_SIDE // 8, padding=0),
            nn.Flatten(),
            nn.Linear(64, len(TICK_STATES)),
        )

    def forward(self, planes):
        return self.layers(planes / 255)

    def loss(self, planes, labels):
        return nn.functional.cross_entropy(self(planes).float(), torch.tensor(labels))
