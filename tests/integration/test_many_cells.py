"""With many base stations, a vehicle is measured only against those that may be in range."""

import numpy as np
from support import driving, table, write_road

import cosim
from cosim.plugins.propagation.plugin import GEMV


def test_each_vehicle_gets_the_strongest_of_all_base_stations(tmp_path):
    # The vehicles reach from near them to beyond GEMV²'s 500 m.
    sites = [{"x_m": -200 + 10 * n, "y_m": 40 * n - 200} for n in range(11)]
    cars = [
        driving(f"{edge}{m}", m, edges=edge) for edge in ("ab", "bc") for m in range(10, 400, 30)
    ]
    keys = {"network": {"fidelity": "link"}, "trace": {"links": True, "report": False}}
    keys["channel"] = {"loss_model": GEMV}
    run = cosim.run(write_road(tmp_path, cars, base_stations=sites, **keys), out=tmp_path / "run")

    links = table(run, "links").query("link == 'v2i'")  # Every pair is measured for this table
    best = links.loc[links.groupby(["time_s", "rx"]).mean_dbm.idxmax()]
    served = table(run, "paths").dropna(subset="direct_dbm").sort_values(["time_s", "vehicle"])
    assert best.distance_m.max() > 495 and best.tx.nunique() > 1
    assert 0 < len(served) < len(table(run, "paths"))
    assert served.direct_station.tolist() == best.tx.tolist()
    np.testing.assert_allclose(served.direct_dbm, best.rss_dbm, rtol=1e-6)
