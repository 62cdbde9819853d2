# What must stay true of this configuration. `slapd-console test` checks it, and `review` goes by its last part.
version: 1
expectations:
  - name: Only administrators and the backup job read passwords
    who: nobody
    except:
      - cn=admin,dc=example,dc=com
      - group: cn=admins,ou=groups,dc=example,dc=com
      - cn=backup,ou=services,dc=example,dc=com
    can: read
    attribute: userPassword

  - name: People can change their own password
    who: self
    can: write
    attribute: userPassword
    of:
      subtree: ou=people,dc=example,dc=com

  - name: The backup job has no size limit
    who: cn=backup,ou=services,dc=example,dc=com
    ask:
      kind: limits
      base: dc=example,dc=com
    expect:
      size:
        hard: unlimited

review:
  accepted:
    - who:
        group: cn=admins,ou=groups,dc=example,dc=com
      reason: Administrators are trusted with everything.
    - way:
        - password-f80318a8
        - password-91d67b25
        - password-48712844
      who:
        group: cn=helpdesk,ou=groups,dc=example,dc=com
      reason: HR, group owners and managers forget their passwords like anybody else.
