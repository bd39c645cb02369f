"""The back ends that read a keyboard, a wheel or a pad."""
