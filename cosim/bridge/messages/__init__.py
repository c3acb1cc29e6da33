"""The records that cross between processes. The transport knows none of them."""
