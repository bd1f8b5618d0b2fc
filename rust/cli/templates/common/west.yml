manifest:
  version: "0.13"

  projects:
@PROJECTS@
