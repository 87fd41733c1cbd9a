apiVersion: apps/v1
kind: Deployment
metadata:
  name: azurite
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels:
      app.kubernetes.io/name: azurite
  template:
    metadata:
      labels:
        app.kubernetes.io/name: azurite
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: azurite
          image: mcr.microsoft.com/azure-storage/azurite:3.35.0
          command: [azurite]
          args: [--location, /data, --blobHost, 0.0.0.0, --tableHost, 0.0.0.0, --skipApiVersionCheck, --disableProductStyleUrl, --disableTelemetry, --silent]
          ports:
            - {name: blob, containerPort: 10000}
            - {name: table, containerPort: 10002}
          readinessProbe:
            tcpSocket: {port: table}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        # Studies last as long as this pod.
        - {name: data, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: azurite
spec:
  selector:
    app.kubernetes.io/name: azurite
  ports:
    - {name: blob, port: 10000}
    - {name: table, port: 10002}
---
# Azurite's key is public, so only this namespace's silos and clients may reach it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: azurite
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: azurite
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: pdsim
        - podSelector:
            matchLabels:
              pdsim-client: "true"
