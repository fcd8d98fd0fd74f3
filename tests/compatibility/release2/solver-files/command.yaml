# Written by lambertbench. Once edited, it is never overwritten. Checksum c0c164c58063
format_version: 1
name: python3 server.py
routine: 'command:python3 ../project/server.py'
