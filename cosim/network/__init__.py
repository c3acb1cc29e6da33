"""The network process. Python assembles ns-3's objects and passes arrays; C++ runs it."""
