- id: ure-validate
  name: Validate XML documents
  description: Give the schema under args.
  entry: ure validate --all-errors
  language: python
  files: \.xml$

- id: ure-validate-own
  name: Validate XML documents against the schemas that they name
  entry: ure validate --all-errors --own
  language: python
  files: \.xml$

# A change to an included file can break the main one, so this takes no names of changed files.
- id: ure-compatible
  name: Check that a schema breaks no document
  description: Give the old and the new schema under args, as in [git:HEAD:orders.xsd, orders.xsd].
  entry: ure schema subset --all
  language: python
  files: \.(xsd|wsdl|dtd|ent|mod|dims|rng|rnc)$
  pass_filenames: false
