# The controller keeps one balancing rule for each Service, so hashing needs a Service of its own.
apiVersion: v1
kind: Service
metadata:
  name: cadtile-by-drawing
spec:
  selector:
    app.kubernetes.io/name: cadtile
    app.kubernetes.io/component: server
  ports:
    - name: http
      port: 80
      targetPort: http
---
# Any replica can serve any drawing, but one that has it open does so from memory.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: cadtile-by-drawing
  annotations:
    nginx.ingress.kubernetes.io/use-regex: 'true'
    nginx.ingress.kubernetes.io/upstream-hash-by: $drawing
    nginx.ingress.kubernetes.io/proxy-read-timeout: '330'
spec:
  ingressClassName: nginx
  rules:
    - host: cad.example.com
      http:
        paths:
          - path: /v1/drawings/(?<drawing>[0-9a-f]+)
            pathType: ImplementationSpecific
            backend:
              service: { name: cadtile-by-drawing, port: { name: http } }
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: cadtile
  annotations:
    # Uploads stream through to the server, which has its own size limit and deadline.
    nginx.ingress.kubernetes.io/proxy-body-size: '0'
    nginx.ingress.kubernetes.io/proxy-request-buffering: 'off'
    nginx.ingress.kubernetes.io/proxy-read-timeout: '330'
spec:
  ingressClassName: nginx
  tls:
    - hosts: [cad.example.com]
      secretName: cadtile-tls
  rules:
    - host: cad.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: cadtile, port: { name: http } }
