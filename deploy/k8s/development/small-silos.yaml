apiVersion: apps/v1
kind: Deployment
metadata:
  name: pdsim
spec:
  template:
    spec:
      containers:
        - name: silo
          env:
            - {name: PDSIM_TRUSTEDNETWORK, value: "true"}
            - {name: PDSIM_TLS__CERTIFICATE, $patch: delete}
            - {name: PDSIM_TLS__KEY, $patch: delete}
            - {name: PDSIM_TLS__AUTHORITY, $patch: delete}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 1Gi}
          volumeMounts:
            - {mountPath: /etc/pdsim/tls, $patch: delete}
      volumes:
        - {name: tls, $patch: delete}
