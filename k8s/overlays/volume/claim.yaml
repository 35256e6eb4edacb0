apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: cadtile
  labels:
    app.kubernetes.io/name: cadtile
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 50Gi
