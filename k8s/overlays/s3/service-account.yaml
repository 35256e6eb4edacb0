# Bind this to a role that may use the bucket, or put AWS keys in the Secret.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: cadtile
