"""From a job order to a schedule."""

from hfs_evo.decoders.decoder import DECODERS, Decoder
from hfs_evo.decoders.given import time_order, time_sequences

__all__ = ["DECODERS", "Decoder", "time_order", "time_sequences"]
