"""`direct`, the paper's D-V2I."""

from cosim.controllers.cloud import Cloud


class DirectController:
    """A vehicle that gets no order uses its direct link, so there is nothing to hear or to say."""

    wants_reports = False

    def start(self, cloud: Cloud) -> None:
        """Sets no timer, and so is never woken."""
