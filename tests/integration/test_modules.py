import json
import subprocess
import sys

import pytest
from support import cosim_command, document, driving, follow_tutorial, table, write_road

import cosim
from cosim.base.progress import Progress
from cosim.modules.build import build_modules, build_tree, run_tests
from cosim.modules.scaffold import write_module


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my work")
    return folder, follow_tutorial("extending.md", "Tutorial", folder)


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    cars = [driving("front", 130), driving("back", 10), driving("brief", 470, edges="ab", depart=3)]
    return write_road(
        tmp_path_factory.mktemp("road"), cars, service={"uplink_hz": 0, "downlink_hz": 0}
    )


def test_the_tutorial_s_edit_costs_every_link_its_15_db(tutorial):
    folder, printed = tutorial
    light, heavy = (table(folder / name, "paths") for name in ("light-rain", "heavy-rain"))
    assert (light.direct_dbm - heavy.direct_dbm).dropna().tolist() == pytest.approx(
        [15] * light.direct_dbm.count()
    )
    assert "100% tests passed" in printed and "LossPerKm = 10" in printed
    summaries = [document(folder / name, "summary") for name in ("light-rain", "heavy-rain")]
    assert summaries[0]["service"]["delivered"] > summaries[1]["service"]["delivered"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("const double lossDb = oops;", r"rain-loss-model\.cc:\d+:\d+: error: .oops"),
        (
            'NS_ABORT_MSG("too wet"); const double lossDb = 0;',
            r"too wet.*file=rain/model/rain-loss-model\.cc, line=\d+\nmodules\.0",
        ),
    ],
)
@pytest.mark.slow
def test_a_fault_in_a_module_is_shown_with_its_file(tutorial, fault, message):
    folder, _ = tutorial
    source = folder / "rain/model/rain-loss-model.cc"
    sound = source.read_text()
    source.write_text(sound.replace("const double lossDb =", f"{fault} //"))
    try:
        with pytest.raises(cosim.InputError, match=message):
            cosim.run(folder / "rain/scenario.json", out=folder / "never")
    finally:
        source.write_text(sound)


@pytest.mark.slow
def test_our_modules_and_the_user_s_load_in_a_plain_ns3_script(tutorial, monkeypatch):
    monkeypatch.delenv("CLING_STANDARD_PCH")
    script = """
from ns import ns
import cosim
cosim.load_modules("rain")
a, b = (ns.CreateObject[ns.ConstantPositionMobilityModel]() for _ in "ab")
b.SetPosition(ns.Vector(2000, 0, 0))
models = ns.CreateObject[ns.RainLossModel](), ns.CreateObject[ns.GemvPropagationLossModel]()
print(*(round(model.CalcRxPower(0, a, b)) for model in models))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tutorial[0], capture_output=True, text=True
    )
    assert done.stdout.split() == ["-35", "-1000"], done.stderr


@pytest.mark.slow
def test_contrib_modules_build_as_they_are_and_a_failing_suite_fails(tmp_path):
    files = {
        "top-1.0/CMakeLists.txt": """
            if(${ENABLE_EIGEN} OR NOT base IN_LIST contrib_libs_to_build)
              message(FATAL_ERROR "wrong way")
            endif()
            check_deps(missing EXECUTABLES sh no-such-tool PYTHON_PACKAGES json no_such)
            find_external_library(DEPENDENCY_NAME Maths HEADER_NAME math.h LIBRARY_NAME m)
            if(NOT "${missing}" STREQUAL "no-such-tool;no_such" OR NOT Maths_FOUND)
              message(FATAL_ERROR "${missing}")
            endif()
            build_lib(LIBNAME top SOURCE_FILES model/top.cc HEADER_FILES model/top.h
                      LIBRARIES_TO_LINK ${libbase} ${libconfig-store}
                      TEST_SOURCES test/a.cc IGNORE_PCH)
            target_link_libraries(${libtop} ${Maths_LIBRARIES})
            build_exec(EXECNAME tool SOURCE_FILES utils/tool.cc LIBRARIES_TO_LINK ${libtop}
                       EXECUTABLE_DIRECTORY_PATH ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/x)""",
        "top-1.0/model/top.h": "int Top();",
        "top-1.0/model/top.cc": '#include "ns3/base-module.h"\nint Top() { return BASE + 1; }',
        "top-1.0/utils/tool.cc": "#include <ns3/top-module.h>\nint main() { return Top(); }",
        "top-1.0/test/a.cc": """#include "ns3/test.h"
            #include "ns3/top.h"
            using namespace ns3;
            struct Case : TestCase { int want; Case(int n) : TestCase("c"), want(n) {}
              void DoRun() override { NS_TEST_ASSERT_MSG_EQ(Top(), want, "differs"); } };
            struct Suite : TestSuite { Suite(const char* s, int n) : TestSuite(s) {
              AddTestCase(new Case(n)); } } good("good", 42), bad("bad", 0);""",
        "base/CMakeLists.txt": "build_lib(LIBNAME base HEADER_FILES base.h)",
        "base/base.h": "constexpr int BASE = 41;",
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content + "\n")
    with build_tree([tmp_path / "top-1.0", tmp_path / "base"], "module-tests") as tree:
        assert subprocess.run([tree / "bin/tool"]).returncode == 42
        status, output = run_tests(tree, with_examples=True)
    assert status and "1 of 2 suites failed" in output
    (tmp_path / "top-1.0/CMakeLists.txt").write_text(
        "build_lib(LIBNAME top SOURCE_FILES model/top.cc)"
    )
    with pytest.raises(cosim.InputError, match="give its folder too"):
        build_modules([tmp_path / "top-1.0"], Progress(shown=False))


@pytest.mark.slow
def test_the_application_template_beacons_until_its_vehicle_leaves(road, tmp_path):
    write_module(tmp_path / "beacon", "application")
    assert cosim_command("module", "test", tmp_path / "beacon", "--no-examples").returncode == 0
    template = json.loads((tmp_path / "beacon/scenario.json").read_text())
    keys = {key: template[key] for key in ("applications", "trace")}
    run = cosim.run(
        road, out=tmp_path / "run", overrides=keys | {"modules": [str(tmp_path / "beacon")]}
    )
    sent = table(run, "journeys").source.value_counts()
    assert (sent["front"], sent["back"]) == (6, 6) and 1 <= sent["brief"] <= 2
    heard = table(run, "packets").query("outcome == 'delivered'").rx.value_counts()
    assert table(run, "sources").groupby("station").value.max().to_dict() == heard.to_dict()


def test_stock_applications_defaults_sources_and_a_hook(road, tmp_path):
    (tmp_path / "hook.py").write_text(
        """
def setup(world):
    seen = {}
    def welcome(name, node):
        seen[name] = node.GetNApplications()
    world.on_vehicle(welcome)
    world.on_end(lambda: (world.folder / "seen.txt").write_text(str(sorted(seen.items()))))
"""
    )

    def client(remote, **more):
        attributes = {"Remote": remote, "PacketSize": 100, "StopTime": "6s"}
        return {"type_id": "ns3::UdpClient", "attributes": attributes, **more}

    sink = {"type_id": "ns3::PacketSink", "attributes": {"Local": "any:9"}}
    keys = {
        "applications.vehicles": [client("cloud:9", ids=["front"]), client("bs0:9", ids=["back"])],
        "applications.base_stations": [sink, client("cloud:9")],
        "applications.cloud": [sink],
        "network.attributes.ns3::UdpClient::Interval": "250ms",
        "network.setup": tmp_path / "hook.py",
        "trace.sources": ["ns3::PacketSink::Rx", "ns3::OnOffApplication::Tx"],
    }
    run = cosim.run(road, out=tmp_path / "run", overrides=keys)
    assert table(run, "sources").groupby("station").value.sum().to_dict() == {
        "bs0": 800,
        "cloud": 1600,
    }
    assert (run / "seen.txt").read_text() == "[('back', 1), ('brief', 0), ('front', 1)]"
    assert any(
        "trace.sources.1: no station" in text for text in document(run, "manifest")["cautions"]
    )


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (
            "applications.cloud",
            [{"type_id": "ns3::PacketSnk"}],
            r"cloud\.0\.type_id: .*is ns3::PacketSink",
        ),
        ("trace.sources", ["ns3::Ipv4L3Protocol::Drop"], r"sources\.0: .* not one number"),
    ],
)
def test_a_wrong_name_is_refused_with_its_key(road, tmp_path, key, value, message):
    with pytest.raises(cosim.InputError, match=message):
        cosim.run(road, out=tmp_path, overrides={key: value})


def test_a_module_finds_what_the_top_level_of_ns3_provides(tmp_path):
    (module := tmp_path / "tables").mkdir()
    files = {
        "CMakeLists.txt": """check_include_file_cxx(cstdint HAS_CXX)
check_include_file(stdio.h HAS_C)
check_function_exists(printf HAS_PRINTF)
subdirlist(folders ${CMAKE_CURRENT_SOURCE_DIR})
if(HAS_CXX AND HAS_C AND HAS_PRINTF AND folders STREQUAL examples AND ${ENABLE_EXAMPLES})
  build_lib(LIBNAME tables LIBRARIES_TO_LINK ${libcore})
endif()""",
        "value.txt": "42",
        "examples/CMakeLists.txt": "build_lib_example(NAME read SOURCE_FILES read.cc)",
        "examples/read.cc": """#include "ns3/command-line.h"
#include <fstream>
int main(int argc, char* argv[]) {
    ns3::CommandLine(__FILE__).Parse(argc, argv);
    int value = 0;
    std::ifstream(PROJECT_SOURCE_PATH "/contrib/tables/value.txt") >> value;
    return value != 42;
}""",
    }
    (module / "examples").mkdir()
    for name, text in files.items():
        (module / name).write_text(text)
    done = cosim_command("module", "test", module)
    assert done.returncode == 0, done.stdout + done.stderr
