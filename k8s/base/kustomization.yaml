# Apply an overlay, not this: here uploads last only as long as a pod.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
labels:
  - pairs:
      app.kubernetes.io/name: cadtile
    includeSelectors: true
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
configMapGenerator:
  - name: cadtile
    literals:
      # Long enough for every proxy to learn that a stopping pod is gone.
      - CADTILE_STOP_DELAY_SECONDS=5
      - CADTILE_DRAIN_SECONDS=20
      # Leaves half of the data volume for uploads under way.
      - CADTILE_SCENE_FILES_MB=4096
