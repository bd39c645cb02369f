"""Sessions boiled down to trips, sorted into conditions and paired. Nothing here draws."""
