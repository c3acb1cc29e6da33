"""rope-plus: from measured links and loads to paths that share the airtime."""
