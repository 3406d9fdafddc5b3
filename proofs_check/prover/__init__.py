"""The prover: from a statement to a certificate, a witness, or an honest "undecided"."""
