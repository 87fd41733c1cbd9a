# HTTP only. Silos and .NET clients find each silo's own address in storage.
apiVersion: v1
kind: Service
metadata:
  name: pdsim
spec:
  selector:
    app.kubernetes.io/name: pdsim
  ports:
    - {name: http, port: 8080, targetPort: http}
