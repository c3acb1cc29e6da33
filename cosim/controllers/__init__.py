"""The controller process: what runs in the cloud."""
