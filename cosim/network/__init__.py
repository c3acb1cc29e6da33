"""The network process. Python assembles the ns-3 world and passes arrays; C++ runs it."""
