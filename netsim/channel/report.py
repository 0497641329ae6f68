"""What happened to one packet, in the user's units, for the trace."""

from math import isfinite
from typing import Any

import numpy as np

from netsim.channel.eavesdroppers import Drawn
from netsim.radio import Hops, Radio
from netsim.space.arrays import Floats

__all__: list[str] = []

LISTED_EAVESDROPPERS = 12


def hop_reports(drawn: Drawn, hops: Hops, radio: Radio, snrs: Floats) -> list[dict[str, Any]]:
    """For each hop: its SNR, and the MRC totals so far of the eavesdroppers that matter most."""
    overheard = np.zeros((len(snrs), len(drawn.eavesdroppers)))
    for column, one in enumerate(drawn.eavesdroppers):
        overheard[one.hops, column] = one.snrs
    thresholds = radio.rule.per_codeword(np.minimum, snrs)[:, None]
    threats = (radio.rule.per_codeword(np.add, overheard) / thresholds).max(axis=0)
    listed = np.argsort(-threats, kind="stable")[:LISTED_EAVESDROPPERS].tolist()

    with np.errstate(all="ignore"):
        unit = hops.unit_power / np.float64(hops.unit_length) ** radio.alpha
        hop_snrs = unit * snrs
        totals = unit * radio.rule.so_far(np.add, overheard)
        far = unit * radio.rule.so_far(np.add, drawn.far_snrs)
        pooled = totals.sum(axis=1) + far if radio.colluding else totals.max(axis=1, initial=0)
        weakest = unit * radio.rule.so_far(np.minimum, snrs)

    def eavesdropper(column: int, hop: int) -> dict[str, float | None]:
        x, y = hops.origin + hops.unit_length * np.array(drawn.eavesdroppers[column][:2])
        return {"x": float(x), "y": float(y), "total": _number(totals[hop, column])}

    return [
        {
            "snr": _number(hop_snrs[hop]),
            "weakest": _number(weakest[hop]),
            "overheard": _number(pooled[hop]),
            "eavesdroppers": [
                eavesdropper(column, hop)
                for column in listed
                if drawn.eavesdroppers[column].hops.start <= hop
            ],
        }
        for hop in range(len(snrs))
    ]


def _number(value: float) -> float | None:
    """JSON has no infinity, which is the SNR of a hop of length zero."""
    return float(value) if isfinite(value) else None
