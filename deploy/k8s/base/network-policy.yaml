# Only silos reach the silo port. Pods in this namespace labelled pdsim-client=true reach the other two.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: pdsim
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: pdsim
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: pdsim
      ports:
        - {port: silo}
        - {port: gateway}
    - from:
        - podSelector:
            matchLabels:
              pdsim-client: "true"
      ports:
        - {port: http}
        - {port: gateway}
