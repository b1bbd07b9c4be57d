<script setup>
const text = useRequestEvent()?.context.seen("error", { route: { query: useRoute().query } });
</script>

<template>
  <p>{{ text }}</p>
</template>
