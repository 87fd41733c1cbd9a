apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: pdsim
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: pdsim}
  minReplicas: 2
  maxReplicas: 25
  # A large study keeps every thread busy, so the cluster about doubles at each step until it is done.
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 50}
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 300
      policies:
        - {type: Percent, value: 25, periodSeconds: 60}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pdsim
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pdsim
