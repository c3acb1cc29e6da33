"""The keys under `errors`: what vehicles and the operator get wrong. The scorer has the truth."""

from cosim.scenario.section import Section, key


class Errors(Section):
    """All are off by default."""

    position_m: float = key(
        0.0, "σ on each axis of where a vehicle believes that it is", ge=0, le=1000
    )
    position_correlation_s: float = key(
        10.0, "The time over which that error's correlation falls to 1/e", ge=0.001, le=1e6
    )
    rss_db: float = key(0.0, "σ of each strength that a radio measures", ge=0, le=30)
    map_shift_m: float = key(
        0.0, "σ on each axis of each outline's shift in the operator's map", ge=0, le=1000
    )
    map_missing_ratio: float = key(0.0, "The share of outlines that that map lacks", ge=0, le=1)

    @property
    def of_measurements(self) -> dict[str, float]:
        """Those that are on, and that a data set holds."""
        position = {"position_m", "position_correlation_s"} if self.position_m else set()
        return self.model_dump(include=position | ({"rss_db"} if self.rss_db else set()))

    @property
    def of_map(self) -> dict[str, float]:
        """Those of the map that are on."""
        given = self.model_dump(include={"map_shift_m", "map_missing_ratio"})
        return {name: value for name, value in given.items() if value}
