"""One policy: probable flows, premiums, reserves and immunization targets."""
