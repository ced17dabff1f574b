"""Anyone's answer to one network: read as a list of claims, each of which is then judged."""
