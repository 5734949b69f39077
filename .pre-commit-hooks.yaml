- id: fxsat
  name: fxsat
  description: Finds SPARQL Anything queries that can never match.
  entry: fxsat check --force-exclude
  language: rust
  files: '(?i)\.(rq|rqg|ru|sparql|fx|bgp|pyw?|ipynb|md|markdown|mdx|qmd|rmd|[mc]?[jt]s|[jt]sx|java|ttl|trig|sh|bash|zsh|ya?ml)$'
  require_serial: true
