FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app

# The base image's own unprivileged user, by number so that Kubernetes can tell it is not root.
USER 1654
EXPOSE 8080 11111 30000
ENTRYPOINT ["/app/pdsim"]
CMD ["silo"]
