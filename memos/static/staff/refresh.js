// Loaded only while a worker is still busy with what the page shows.
setTimeout(() => location.reload(), 1000);
