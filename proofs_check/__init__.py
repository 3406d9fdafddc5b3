"""The paper's claims, grid checks, witness search, the prover and the certificate checker."""
