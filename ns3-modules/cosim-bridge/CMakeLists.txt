build_lib(
  LIBNAME cosim-bridge
  SOURCE_FILES
    helper/crash-report.cc
    helper/packet-network.cc
    helper/station-applications.cc
    model/driver.cc
    model/fleet.cc
    model/frame-capture.cc
    model/journey-tag.cc
    model/link-probe.cc
    model/packet-recorder.cc
    model/sampled-loss-model.cc
    model/service-flow.cc
    model/source-recorder.cc
    model/stepped-mobility-model.cc
  HEADER_FILES
    helper/crash-report.h
    helper/packet-network.h
    helper/station-applications.h
    model/driver.h
    model/fleet.h
    model/frame-capture.h
    model/frame-rows.h
    model/journey-tag.h
    model/link-probe.h
    model/packet-recorder.h
    model/sampled-loss-model.h
    model/service-flow.h
    model/source-recorder.h
    model/stepped-mobility-model.h
  LIBRARIES_TO_LINK ${libgemv} ${librope}
  TEST_SOURCES test/cosim-bridge-test-suite.cc
)
