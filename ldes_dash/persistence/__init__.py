"""What the application keeps on disk: weather data sets, the result cache, pins and bundles."""
