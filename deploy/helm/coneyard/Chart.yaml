apiVersion: v2
name: coneyard
description: Batch-solve service for conic optimisation
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: '>=1.27.0-0'
