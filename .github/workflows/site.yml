name: Site

# The release starts this on the default branch. Start it by hand to publish an earlier release again.
on:
  workflow_dispatch:
    inputs:
      tag:
        description: The tag of the release to publish
        required: true

permissions:
  contents: read

concurrency: site

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          ref: refs/tags/${{ inputs.tag }}
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup update stable
      - run: web/build
      - run: tar --create --dereference --directory web/dist/site --file artifact.tar .
      - uses: actions/upload-artifact@v6
        with:
          name: github-pages
          path: artifact.tar

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
