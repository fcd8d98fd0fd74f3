"""Looking at the pictures that a report writes."""

import io

import numpy as np
from PIL import Image, ImageColor


def dots_in(png, *colours):
    """For each colour, which dots of the picture have it."""
    channels = [np.asarray(channel) for channel in Image.open(io.BytesIO(png)).convert("RGB").split()]
    return [np.all(list(map(np.equal, channels, ImageColor.getrgb(colour))), axis=0) for colour in colours]
