# Seeds one drawing into a bucket, in shards. It uses the ServiceAccount and the Secret of the s3 overlay.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - job.yaml
images:
  - name: cadtile
    newName: registry.example.com/cadtile
    newTag: 0.1.0
configMapGenerator:
  - name: cadtile-seed
    literals:
      - DRAWING=s3://example-bucket/drawings/plan.dwf
      - OUTPUT=s3://example-bucket/tiles/plan
      - SHEET=0
      - MAX_ZOOM=8
      - AWS_REGION=us-east-1
# The Job's `completions` is the one place to set the number of shards.
replacements:
  - source: { kind: Job, fieldPath: spec.completions }
    targets:
      - select: { kind: Job }
        fieldPaths: ['spec.template.spec.containers.0.env.[name=SHARDS].value']
