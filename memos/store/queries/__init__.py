"""The reads behind pages, feeds, the API and the desk."""
