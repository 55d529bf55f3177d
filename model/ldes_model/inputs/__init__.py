"""The inputs of a study: settings, technologies, presets and weather."""
