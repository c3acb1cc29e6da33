"""Opens the sidelink's choice of resources to Python, to C++, to the cloud and to learners."""
