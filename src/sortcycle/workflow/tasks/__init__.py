"""The work of the rules that are not steps of a scenario, and of those that draw. Each module reruns by itself."""
