"""What a study starts from: settings, technologies and weather."""
