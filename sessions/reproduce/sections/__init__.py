"""The sections of the experiment's page. Each gives its result in a sentence too."""
