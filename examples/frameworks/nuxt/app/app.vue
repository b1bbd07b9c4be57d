<script setup>
const login = useState(() => useRequestHeader("x-login") ?? "nobody");
</script>

<template>
  <p>Hello, {{ login }}.</p>
</template>
