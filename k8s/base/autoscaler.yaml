apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: cadtile
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: cadtile
  minReplicas: 2
  maxReplicas: 10
  # Memory is no sign of load: the caches fill whatever they are given.
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 80
  behavior:
    # A replica that goes takes its open drawings and its tiles with it.
    scaleDown:
      stabilizationWindowSeconds: 600
