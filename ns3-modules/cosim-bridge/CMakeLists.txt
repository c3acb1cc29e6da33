build_lib(
  LIBNAME cosim-bridge
  SOURCE_FILES
    helper/packet-network.cc
    model/fleet.cc
    model/frame-capture.cc
    model/journey-tag.cc
    model/link-probe.cc
    model/packet-recorder.cc
    model/sampled-loss-model.cc
    model/service-flow.cc
    model/stepped-mobility-model.cc
  HEADER_FILES
    helper/packet-network.h
    model/fleet.h
    model/frame-capture.h
    model/frame-rows.h
    model/journey-tag.h
    model/link-probe.h
    model/packet-recorder.h
    model/sampled-loss-model.h
    model/service-flow.h
    model/stepped-mobility-model.h
  LIBRARIES_TO_LINK ${libgemv} ${librope}
  TEST_SOURCES test/cosim-bridge-test-suite.cc
)
