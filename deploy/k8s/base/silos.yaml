apiVersion: apps/v1
kind: Deployment
metadata:
  name: pdsim
  labels:
    app.kubernetes.io/name: pdsim
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: pdsim
  minReadySeconds: 10
  strategy:
    rollingUpdate:
      maxSurge: 25%
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pdsim
    spec:
      automountServiceAccountToken: false
      # Service links would add variables that begin with PDSIM_.
      enableServiceLinks: false
      # Longer than the preStop pause and PDSIM_DRAINSECONDS together.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: pdsim
      containers:
        - name: silo
          image: pdsim
          args: [silo]
          ports:
            - {name: http, containerPort: 8080}
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
          env:
            - name: PDSIM_CLUSTER
              valueFrom:
                secretKeyRef: {name: pdsim, key: cluster}
            - name: PDSIM_TOKEN
              valueFrom:
                secretKeyRef: {name: pdsim, key: token}
            - name: PDSIM_ADDRESS
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - name: PDSIM_THREADS
              valueFrom:
                resourceFieldRef: {resource: requests.cpu}
            - {name: PDSIM_URLS, value: "http://*:8080"}
            - {name: PDSIM_DRAINSECONDS, value: "25"}
            - {name: PDSIM_TLS__CERTIFICATE, value: /etc/pdsim/tls/tls.crt}
            - {name: PDSIM_TLS__KEY, value: /etc/pdsim/tls/tls.key}
            - {name: PDSIM_TLS__AUTHORITY, value: /etc/pdsim/tls/ca.crt}
          resources:
            # No CPU limit: throttling would delay the probes by which silos judge each other alive.
            requests: {cpu: "4", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          # HTTP opens once the silo has joined, which may wait for lost silos to be written off.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 3
            failureThreshold: 110
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            # Lets the service stop sending requests before HTTP closes.
            preStop:
              sleep: {seconds: 5}
          volumeMounts:
            - {name: tls, mountPath: /etc/pdsim/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: pdsim-tls, defaultMode: 0440}
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
