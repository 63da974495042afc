# The three services. docs/operator/install.md says how to make the Secret "labroute".
apiVersion: v1
kind: ConfigMap
metadata:
  name: labroute
data:
  labroute.yaml: |
    admin_token_file: /etc/labroute-secrets/admin-token
    nats:
      url_file: /etc/labroute-secrets/nats-url
      replicas: 3
    redis:
      url: redis://labroute-redis:6379
    solver:
      threads: 2
      concurrency: 2
      memory_limit: 2GiB
---
# Serves every route, and the pages.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: labroute-ingest
spec:
  replicas: 2
  selector:
    matchLabels: {app: labroute, service: ingest}
  template:
    metadata:
      labels: {app: labroute, service: ingest}
    spec:
      # Or Kubernetes would set LABROUTE_ variables of its own.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: ingest
          image: labroute
          imagePullPolicy: IfNotPresent
          args: [serve, ingest, --config, /etc/labroute/labroute.yaml]
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: settings, mountPath: /etc/labroute, readOnly: true}
            - {name: secrets, mountPath: /etc/labroute-secrets, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: settings, configMap: {name: labroute}}
        - {name: secrets, secret: {secretName: labroute}}
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: labroute-ingest
spec:
  selector: {app: labroute, service: ingest}
  ports:
    - {name: http, port: 80, targetPort: http}
---
# Serves every GET, so it can take the streams off ingest.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: labroute-publisher
spec:
  replicas: 2
  selector:
    matchLabels: {app: labroute, service: publisher}
  template:
    metadata:
      labels: {app: labroute, service: publisher}
    spec:
      # Or Kubernetes would set LABROUTE_ variables of its own.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: publisher
          image: labroute
          imagePullPolicy: IfNotPresent
          args: [serve, publisher, --config, /etc/labroute/labroute.yaml]
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: settings, mountPath: /etc/labroute, readOnly: true}
            - {name: secrets, mountPath: /etc/labroute-secrets, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: settings, configMap: {name: labroute}}
        - {name: secrets, secret: {secretName: labroute}}
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: labroute-publisher
spec:
  selector: {app: labroute, service: publisher}
  ports:
    - {name: http, port: 80, targetPort: http}
---
# Add replicas to plan more days at once. Keep the limit above concurrency × memory_limit.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: labroute-solver
spec:
  replicas: 2
  selector:
    matchLabels: {app: labroute, service: solver}
  template:
    metadata:
      labels: {app: labroute, service: solver}
    spec:
      # Or Kubernetes would set LABROUTE_ variables of its own.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: solver
          image: labroute
          imagePullPolicy: IfNotPresent
          args: [serve, solver, --config, /etc/labroute/labroute.yaml]
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: settings, mountPath: /etc/labroute, readOnly: true}
            - {name: secrets, mountPath: /etc/labroute-secrets, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: settings, configMap: {name: labroute}}
        - {name: secrets, secret: {secretName: labroute}}
        - {name: tmp, emptyDir: {}}
