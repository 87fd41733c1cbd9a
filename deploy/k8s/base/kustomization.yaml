# Needs two secrets that are not made here, `pdsim` and `pdsim-tls`: see docs/cluster.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - silos.yaml
  - service.yaml
  - scaling.yaml
  - network-policy.yaml
images:
  - name: pdsim
    newTag: 0.3.0
