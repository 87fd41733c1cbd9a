# For a cluster on your own machine: small silos, Azurite for storage, no TLS, and secrets that are not secret.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: pdsim-dev
resources:
  - namespace.yaml
  - ../base
  - azurite.yaml
secretGenerator:
  - name: pdsim
    literals:
      - cluster=UseDevelopmentStorage=true;DevelopmentStorageProxyUri=http://azurite
      - token=for-development-only
patches:
  - path: small-silos.yaml
  - target: {kind: HorizontalPodAutoscaler}
    patch: |-
      - {op: replace, path: /spec/maxReplicas, value: 3}
