# yaml-language-server: $schema=spec.schema.json
version: 1
description: A grid of 65,536 sets over the model's four parameters.

sigma: lin:0.1:0.6:16
gamma: log:0.01:10:16
nu01: lin:0.1:5:16
nu10: log:2:50:16
