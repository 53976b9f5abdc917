"""The released home of the labels that are in `xl_drip.results.figures`."""

from xl_drip.results.figures import *  # noqa: F403
