version: 1
expectations:
  - name: Anonymous reads no mail
    who: anonymous
    cannot: read
    attribute: mail
