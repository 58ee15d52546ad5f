const browser = document.getElementById("browser");

SwaggerUIBundle({
  domNode: browser,
  url: browser.dataset.schema,
  // Highlighting needs inline styles, and the validator is another site.
  syntaxHighlight: false,
  validatorUrl: null,
  defaultModelsExpandDepth: -1,
  tryItOutEnabled: true,
});
